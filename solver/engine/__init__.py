"""The reversible state of a network during search, and how a model becomes one."""
