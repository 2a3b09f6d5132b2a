"""What the features share in showing an answer. It starts no solve."""
