"""The clinic patient by patient. It shares no rule with `exact`, so that each checks the other."""
