"""The Streamlit dashboard: jobs, state and widgets."""
