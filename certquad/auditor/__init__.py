"""Auditing the tables of other people."""
