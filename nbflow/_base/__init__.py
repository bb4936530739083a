"""What every layer shares: types, compilation, threads and control. Private to nbflow."""
