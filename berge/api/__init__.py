"""The public API: users' names and units on one side, the model's indices and integers on the other."""
