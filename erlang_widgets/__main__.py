"""`python -m erlang_widgets` is the `erlang-widgets` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
