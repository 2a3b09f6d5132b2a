"""Start the dashboard with `streamlit run app.py`."""

from hospital_queue.dashboard.navigation import run

run()
