"""DCA Explorer's dashboard. Start it with `streamlit run app.py`."""

import streamlit as st

from dca_core.dashboard import server

# Streamlit looks for this very call in the file. The script that it names lives apart from
# pages/, because a script beside that folder loses deep links on a server that has just started.
app = st.App(server.SHELL, **server.app_options())
