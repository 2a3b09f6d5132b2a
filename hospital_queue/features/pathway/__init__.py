"""Where does a clinic of several steps get stuck, and what would free it?"""
