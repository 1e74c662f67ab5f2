"""The solvers: arguments are checked into a task, which the core runs."""
