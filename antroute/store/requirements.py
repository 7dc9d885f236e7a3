"""What is asked of an operator's own Redis, checked at each start."""

import re
from contextlib import suppress
from typing import Any

from redis import Redis, ResponseError

from antroute.store import keys
from antroute.store.connection import SCRIPTS, run

ACL = "~antroute:* ~rq:* &antroute:* +@all -@dangerous +info"

# Besides those in the scripts: what the store and RQ send by themselves.
_COMMANDS = (
    "BLMOVE DEL EXEC EXISTS EXPIRE HGETALL HINCRBY HMGET HSET LINDEX LLEN LRANGE LREM MULTI PING RPUSH "
    "SADD SET SMEMBERS SREM UNLINK ZADD ZCARD ZREVRANGEBYSCORE"
)
_DURABLE = {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}


def missing_permissions(client: Redis) -> list[str]:
    """What this user may not do, in words."""
    in_scripts = (re.findall(r"call\w*\('([A-Z]+)'", script.read_text()) for script in SCRIPTS.glob("*.lua"))
    commands = " ".join(sorted(set(_COMMANDS.split()).union(*in_scripts) - {"PUBLISH"}))
    lacking = run(client, "check_permissions", commands=commands, key=keys.COUNTERS, channel=keys.NOTICES)
    return [deed.decode() for deed in lacking]


def weaknesses(client: Redis) -> list[str]:
    """How this server's settings can lose acknowledged work."""
    found = _settings(client)
    return [
        f"{name} is {found[name]}, not {value}" if name in found else f"it does not say whether {name} is {value}"
        for name, value in _DURABLE.items()
        if found.get(name) != value
    ]


def is_cluster(client: Redis) -> bool:
    return bool(_info(client).get("cluster_enabled"))


def _settings(client: Redis) -> dict[str, str]:
    """Hosted servers often refuse CONFIG, or leave settings out. INFO has all but `appendfsync`."""
    info, found = _info(client), {}
    if "aof_enabled" in info:
        found["appendonly"] = "yes" if info["aof_enabled"] else "no"
    if "maxmemory_policy" in info:
        found["maxmemory-policy"] = info["maxmemory_policy"]
    with suppress(ResponseError):
        found |= client.config_get(*_DURABLE)  # type: ignore[arg-type]
    return found


def _info(client: Redis) -> dict[str, Any]:
    with suppress(ResponseError):  # the service runs without it
        return client.info()
    return {}
