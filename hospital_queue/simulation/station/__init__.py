"""One queue in front of one kind of station, in the long run, through a day, or with a diary."""
