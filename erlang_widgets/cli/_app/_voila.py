"""Voila, set up for one person: on loopback, behind a token, and with no kernel left over."""

import threading
import webbrowser
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import voila.app
import zmq
from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.kernelmanager import MappingKernelManager
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado.ioloop import IOLoop
from tornado.web import RequestHandler
from traitlets.config import Config
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler

_RECONNECT_SECONDS = 5
# For a visit whose page never connects. A kernel that is slow to start counts as idle too.
_CULLING = {"cull_idle_timeout": 300, "cull_interval": 60}


class _Connection(KernelWebsocketHandler):
    """A page's line to its kernel, which is closed when the page has gone.

    It replaces Voila 0.5.13's, which reads every binary frame as the new protocol's and never
    returns from one of the old. That one also hides the notebook's source, which is no secret here.
    """

    def on_close(self) -> None:
        super().on_close()
        IOLoop.current().call_later(_RECONNECT_SECONDS, self._close_unused_kernel)

    async def _close_unused_kernel(self) -> None:
        kernels = self.kernel_manager
        if self.kernel_id in kernels and not kernels.kernel_model(self.kernel_id)["connections"]:
            await ensure_async(kernels.shutdown_kernel(self.kernel_id))


class _Farewell(RequestHandler):
    """A page that is leaving asks to close its kernel. Voila would refuse it, and log an error."""

    def post(self, kernel_id: str) -> None:
        self.set_status(204)


class Voila(voila.app.Voila):
    """It keeps the name, by which traitlets finds the options that are meant for it."""

    def init_handlers(self) -> list[Any]:
        def ours(kind: type) -> type:
            if issubclass(kind, KernelWebsocketHandler):
                return _Connection
            return _Farewell if kind is VoilaShutdownKernelHandler else kind

        return [(path, ours(kind), *rest) for path, kind, *rest in super().init_handlers()]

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
    kernels: dict[str, object] = {**_CULLING}
    if hasattr(MappingKernelManager, "transport_encryption") and zmq.has("curve"):
        kernels["transport_encryption"] = "auto"  # or any local user could listen to a kernel
    server = Voila.instance(config=Config({"MappingKernelManager": kernels}))
    server.initialize([str(notebook), *options])
    # These come after Voila has read the user's configuration files, which are for other apps.
    server.ip, server.root_dir = "127.0.0.1", str(notebook.parent)
    server.token, server.auto_token = server.token or server.cli_config.Voila.get("token"), True
    # Voila answers to any host name by default, which lets a web page reach it through DNS.
    server.tornado_settings = {"allow_remote_access": False, **server.tornado_settings}
    server.start()
