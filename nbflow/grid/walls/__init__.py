"""The cheapest wall between two areas of a raster, by shortest paths in its implicit dual."""
