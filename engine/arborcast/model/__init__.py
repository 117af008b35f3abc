"""The immutable plan, the edits that make one plan from another, and the cost of a tree."""
