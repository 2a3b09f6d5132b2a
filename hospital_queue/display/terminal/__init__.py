"""What the subcommands share: flags in, and text or JSON out."""
