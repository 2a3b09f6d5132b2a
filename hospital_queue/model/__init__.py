"""What a clinic is: its inputs, measures, periods, results and errors. It solves nothing."""
