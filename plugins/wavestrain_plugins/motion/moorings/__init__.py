"""Catenary lines and tendons."""
