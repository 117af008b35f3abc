"""The Arborcast window. It has no public Python API: start it with `arborcast-gui`."""
