"""When does the queue build, and who should be on?"""
