"""A webhook on loopback that keeps what it accepts."""
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        length = int(self.headers.get("Content-Length", -1))
        body = self.rfile.read(max(length, 0))
        if len(body) != length:  # the sender has died
            return
        event = json.loads(body)
        self.server.attempts.append(event)
        status = self.server.answer(event)
        if status == 200:
            self.server.accepted.append(event)
        self.send_response(status)
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    """`answer` gives the HTTP status for an event, and may be replaced."""

    def __init__(self, answer=lambda event: 200):
        super().__init__(("127.0.0.1", 0), Handler)
        self.answer = answer
        self.attempts = []
        self.accepted = []
        self.sink = {"webhook": f"http://127.0.0.1:{self.server_port}/"}
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def ids(self):
        return [event["id"] for event in self.accepted]

    def handle_error(self, *_):
        """A sender that hangs up is no error here."""

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
