"""The baseline page: Overview's seven sliders and three charts, and no computation."""

import plotly.graph_objects as go
import streamlit as st

st.set_page_config(layout="wide")
values = [st.sidebar.slider(f"Input {k}", 0.02, 2.0, 0.6, 0.02) for k in range(7)]
st.title("Bare")
st.metric("Value", f"{values[0]:.2f}")
for k, column in enumerate(st.columns(3)):
    figure = go.Figure(go.Scatter(x=list(range(36)), y=[values[0] * x + k for x in range(36)]), {"height": 290})
    column.plotly_chart(figure, key=f"chart {k}")
