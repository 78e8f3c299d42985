"""A window around WebKitGTK, which WebKitWebDriver starts in place of its MiniBrowser.

WebDriver knows nothing of downloads. So this reports each download prompt to the test over a Unix
socket, one JSON object to a line, and leaves the prompt open until the test answers.

Usage: shell.py SOCKET WIDTH HEIGHT
"""

import json
import sys

import gi

gi.require_version("Gtk", "3.0")
gi.require_version("WebKit2", "4.1")
from gi.repository import Gio, GLib, Gtk, WebKit2

socket_path, width, height = sys.argv[1:]
test = Gio.SocketClient().connect(Gio.UnixSocketAddress.new(socket_path))
answers = Gio.DataInputStream.new(test.get_input_stream())
downloads = []


def report(event, download, **details):
    line = json.dumps({"event": event, "id": downloads.index(download), **details}) + "\n"
    test.get_output_stream().write_all(line.encode())


def on_prompt(download, name):
    report("prompt", download, name=name, url=download.get_request().get_uri())
    return True


def on_download(_context, download):
    downloads.append(download)
    download.connect("decide-destination", on_prompt)
    # "finished" follows "failed" too.
    download.connect("failed", lambda _, error: report("end", download, error=error.message))
    download.connect("finished", lambda _: report("end", download))


def on_answer(_stream, result):
    line, _ = answers.read_line_finish_utf8(result)
    if not line:
        return Gtk.main_quit()
    answer = json.loads(line)
    download = downloads[answer["id"]]
    if "path" in answer:
        download.set_destination(answer["path"])
    else:
        download.cancel()
    answers.read_line_async(GLib.PRIORITY_DEFAULT, None, on_answer)


def on_policy(_view, decision, kind):
    """WebKit leaves it to each browser to download what it cannot show."""
    if kind != WebKit2.PolicyDecisionType.RESPONSE or decision.is_mime_type_supported():
        return False
    decision.download()
    return True


def open_window(_session):
    view = WebKit2.WebView(web_context=context, is_controlled_by_automation=True)
    view.connect("decide-policy", on_policy)
    window = Gtk.Window(default_width=int(width), default_height=int(height))
    window.add(view)
    window.show_all()
    return view


def on_automation(_context, session):
    about = WebKit2.ApplicationInfo()
    about.set_name("shell")
    session.set_application_info(about)
    session.connect("create-web-view", open_window)


context = WebKit2.WebContext()
context.set_preferred_languages(["en"])
context.set_automation_allowed(True)
context.connect("automation-started", on_automation)
context.connect("download-started", on_download)
answers.read_line_async(GLib.PRIORITY_DEFAULT, None, on_answer)
Gtk.main()
