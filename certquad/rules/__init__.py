"""Certified rules as users hold them: generating, loading, rounding and integrating."""
