"""The Streamlit pages. A view reads inputs, calls a cached function and shows the result."""
