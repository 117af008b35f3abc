"""The cheapest tree, with a true lower bound. `solve_plan` in `methods` is the way in."""
