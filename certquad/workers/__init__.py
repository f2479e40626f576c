"""Sharing work among processes or a cluster, for `search` and `audit` alike."""
