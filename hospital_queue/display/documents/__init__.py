"""The parts that reports, handouts and workbooks are made of."""
