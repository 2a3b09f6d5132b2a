"""Results as files to download."""
