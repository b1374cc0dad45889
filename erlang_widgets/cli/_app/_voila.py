"""Voila, set up for one person: on loopback, behind a token, and with no kernel left over."""

import threading
import webbrowser
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import voila.app
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from traitlets.config import Config

# A kernel goes once no page is connected to it and it has been idle for this many seconds.
_CULLING = {"cull_idle_timeout": 60, "cull_interval": 10}


class Voila(voila.app.Voila):
    """It keeps the name, by which traitlets finds the options that are meant for it."""

    def init_handlers(self) -> list[Any]:
        # Voila 0.5.13's subclass reads every binary frame as the new protocol's, and never returns
        # from one of the old. It only hides the notebook's source, which here is no secret.
        return [
            (path, KernelWebsocketHandler if issubclass(kind, KernelWebsocketHandler) else kind, *x)
            for path, kind, *x in super().init_handlers()
        ]

    def launch_browser(self) -> None:
        """Voila's own leaves out the token. A file carries it: anyone can read a command line."""
        try:
            browser = webbrowser.get(self.browser or None)
        except webbrowser.Error:
            self.log.warning("No web browser was found: open the address above.")
            return
        address = escape(
            f"{self.connection_url}?{urlencode({'token': self.identity_provider.token})}"
        )
        door = Path(self.root_dir, "open.html")
        door.write_text(
            f'<!doctype html><meta http-equiv="refresh" content="0;url={address}">'
            f'<a href="{address}">Open Erlang widgets</a>',
            "utf-8",
        )
        arguments = door.as_uri(), self.webbrowser_open_new
        threading.Thread(target=browser.open, args=arguments, daemon=True).start()


def serve(notebook: Path, options: list[str]) -> None:
    server = Voila.instance(config=Config({"MappingKernelManager": _CULLING}))
    server.initialize([str(notebook), *options])
    # These come after Voila has read the user's configuration files, which are for other apps.
    server.ip, server.root_dir = "127.0.0.1", str(notebook.parent)
    server.token, server.auto_token = server.token or server.cli_config.Voila.get("token"), True
    # Voila answers to any host name by default, which lets a web page reach it through DNS.
    server.tornado_settings = {"allow_remote_access": False, **server.tornado_settings}
    server.start()
