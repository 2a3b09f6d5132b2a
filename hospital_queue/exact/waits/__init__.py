"""The distribution of one patient's wait, and of their time to result, in the long run."""
