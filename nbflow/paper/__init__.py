"""The algorithm of Enoch, Fox, Mesica and Mozes. Private to nbflow."""
