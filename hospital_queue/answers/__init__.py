"""The questions that pages and reports ask, each within a budget and behind a bounded cache.

The caches are shared by every visitor. They are keyed by a clinic's numbers and hold only model results, which
callers must not change. Nothing from an uploaded file comes here.
"""
