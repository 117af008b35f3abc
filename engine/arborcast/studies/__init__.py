"""Questions about a tree that take many solves or a simulation. Each gives a `Finding`."""
