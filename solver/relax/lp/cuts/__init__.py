"""Rows that every integer solution satisfies and the point does not. They are found at the root, and derived exactly."""
