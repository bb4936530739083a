"""The arrays of a network, from other libraries' graphs and from meshes."""
