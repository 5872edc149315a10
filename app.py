"""Entry point for `streamlit run app.py`."""
