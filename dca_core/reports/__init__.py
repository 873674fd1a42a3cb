"""Self-contained HTML reports, made of tables and figures."""
