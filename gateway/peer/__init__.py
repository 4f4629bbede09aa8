"""A small FIX engine on simplefix. It shares nothing with the core, so each can test the other."""

from gateway.peer.acceptor import Acceptor
from gateway.peer.client import Client, SessionError
from gateway.peer.clock import Instant
from gateway.peer.message import Message
from gateway.peer.session import Session, SessionId

__all__ = ["Acceptor", "Client", "Instant", "Message", "Session", "SessionError", "SessionId"]
