"""Trees under service limits or with subgroups, and several groups on shared capacity."""
