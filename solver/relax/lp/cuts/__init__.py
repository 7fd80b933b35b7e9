"""Rows that every integer solution satisfies and the point does not. They are derived exactly, at the root."""
