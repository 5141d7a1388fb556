"""A private PostgreSQL cluster in a temporary folder, on a free loopback port."""
import atexit
import functools
import os
import pwd
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

USER = "loader"
PASSWORD = "s3cret;pass"


def server_program(name):
    """Debian keeps the server's programs off PATH."""
    found = shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=None)
    if not found:
        raise RuntimeError(f"{name} is missing; install postgresql")
    return str(found)


class Cluster:
    """Starts at once, and stops at the end of a `with` block or of the process."""

    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="dbtools-pg-"))
        self.databases = 0
        self.templates = {"": "template1"}
        # The server refuses to run as root.
        nobody = pwd.getpwnam("nobody")
        self.account = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []} if os.geteuid() == 0 else {}
        if self.account:
            os.chown(self.folder, nobody.pw_uid, nobody.pw_gid)
        atexit.register(self.stop)
        (self.folder / "password").write_text(PASSWORD)
        (self.folder / "password").chmod(0o644)
        self.manage("initdb", "-U", USER, "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--no-locale", "--no-sync")
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        settings = f"-p {self.port} -h 127.0.0.1 -c unix_socket_directories= -c fsync=off -c autovacuum=off -c timezone=UTC"
        self.manage("pg_ctl", "-w", "-l", "log", "-o", settings, "start")

    def manage(self, program, *arguments):
        command = [server_program(program), "-D", "data", *arguments]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, **self.account)
        if done.returncode:
            raise RuntimeError(f"{program} failed\n{done.stdout}{done.stderr}")

    def stop(self):
        if (self.folder / "data/postmaster.pid").exists():
            self.manage("pg_ctl", "-w", "-m", "immediate", "stop")
        shutil.rmtree(self.folder, ignore_errors=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def new_database(self, script=""):
        """A database in which `script` has run. It runs only once, since PostGIS is slow to install."""
        if script not in self.templates:
            template = self.new_database()
            template.sql(script)
            self.templates[script] = template.attributes["DATABASE"]
        self.databases += 1
        name = f"test{self.databases}"
        Database(self.port, "postgres").sql(f"CREATE DATABASE {name} TEMPLATE {self.templates[script]}")
        return Database(self.port, name)


class Database:
    """One database of a cluster."""

    def __init__(self, port, name):
        self.attributes = {"DRIVER": "PostgreSQL Unicode", "SERVER": "127.0.0.1", "PORT": port, "DATABASE": name, "UID": USER}
        #: With these set, psql finds the database and dbodbc has its password.
        self.variables = {
            "PGHOST": "127.0.0.1", "PGHOSTADDR": "127.0.0.1", "PGPORT": str(port), "PGDATABASE": name, "PGUSER": USER,
            "PGPASSWORD": PASSWORD, "PGCLIENTENCODING": "UTF8", "DBODBC_PASSWORD": PASSWORD,
        }

    def connection_string(self, **more):
        return ";".join(f"{key}={value}" for key, value in {**self.attributes, **more}.items())

    def dsn_file(self, **more):
        return "[ODBC]\r\n" + "".join(f"{key}={value}\r\n" for key, value in {**self.attributes, **more}.items())

    def sql(self, script):
        """What psql prints for a script that must succeed, with `|` between cells."""
        command = ["psql", "-XqAt", "-v", "ON_ERROR_STOP=1"]
        done = subprocess.run(command, input=script.encode(), env={**os.environ, **self.variables}, capture_output=True)
        if done.returncode:
            raise RuntimeError(done.stderr.decode())
        return done.stdout.decode().removesuffix("\n")


@functools.cache
def shared_cluster():
    """One cluster for all the tests of a run."""
    return Cluster()
