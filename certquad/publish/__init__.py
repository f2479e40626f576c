"""Exports, reports and plots of certified rules."""
