"""Bytes to model and back, one module or package a format."""
