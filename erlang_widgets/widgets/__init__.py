"""Live widgets. Import them from `erlang_widgets`."""
