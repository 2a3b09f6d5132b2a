"""What versions 1 to 3 stored and later ones do not, frozen with its defaults, and the service that each becomes."""
