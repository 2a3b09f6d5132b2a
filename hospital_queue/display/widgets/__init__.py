"""A visitor's state, and the Streamlit controls that several pages share."""
