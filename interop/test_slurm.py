"""Run `analyze slurm` on a real Slurm: one node on loopback, with its own munge key."""

import getpass
import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pyarrow.parquet as pq
import pytest

CONFIGURATION = """
ClusterName=banana
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={controller_port}
SlurmdPort={node_port}
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={home}/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=4
PartitionName=main Nodes=node Default=YES State=UP
"""


def free_ports(count):
    with ExitStack() as stack:
        sockets = [stack.enter_context(socket.socket()) for _ in range(count)]
        for s in sockets:
            s.bind(("127.0.0.1", 0))
        return [s.getsockname()[1] for s in sockets]


class Cluster:
    """A private Slurm cluster, whose configuration and logs are in the folder `home`."""

    def __init__(self, home):
        self.home = home
        self.env = {k: v for k, v in os.environ.items() if not k.startswith(("SLURM", "SBATCH"))}
        self.env["SLURM_CONF"] = str(home / "slurm.conf")
        self.env["PATH"] += ":/usr/sbin"

    def ask(self, *command):
        """Run a Slurm command, and return what it prints."""
        done = subprocess.run(command, env=self.env, capture_output=True, text=True, check=True)
        return done.stdout.strip()

    def start(self, stack, *command):
        """Start a daemon, which is stopped when the stack closes."""
        with (self.home / f"{command[0]}.log").open("w") as log:
            daemon = subprocess.Popen(command, env=self.env, stdout=log, stderr=log)
        stack.callback(daemon.wait)
        stack.callback(daemon.terminate)

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            if time.monotonic() > deadline:
                pytest.fail("\n".join(log.read_text()[-2000:] for log in self.home.glob("*.log")))
            time.sleep(0.05)

    def drain(self):
        """Wait until all jobs have ended."""
        self.wait_until(lambda: not self.ask("squeue", "--noheader"))


@pytest.fixture(scope="module")
def cluster():
    with ExitStack() as stack:
        # pytest's folders can be too long for the path of a socket.
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm")))
        home.chmod(0o755)
        (home / "munge.key").write_bytes(os.urandom(128))
        (home / "munge.key").chmod(0o600)
        (home / "state").mkdir()
        controller_port, node_port = free_ports(2)
        (home / "slurm.conf").write_text(
            CONFIGURATION.format(
                home=home,
                user=getpass.getuser(),
                controller_port=controller_port,
                node_port=node_port,
            )
        )
        c = Cluster(home)
        files = [f"--{kind}-file={home}/munge.{kind}" for kind in ("key", "pid", "seed")]
        c.start(stack, "munged", "--foreground", f"--socket={home}/munge.socket", *files)
        c.wait_until((home / "munge.socket").exists)
        c.start(stack, "slurmctld", "-D")
        c.start(stack, "slurmd", "-D", "-N", "node")
        c.wait_until(lambda: c.ask("sinfo", "--noheader", "--format=%T") == "idle")
        yield c
        c.ask("scancel", "--partition=main")
        c.drain()


def rows(folder):
    return {path.name: pq.read_table(path).to_pylist() for path in folder.glob("*.parquet")}


@pytest.fixture
def work(tmp_path):
    """Return a folder whose name a shell or Slurm would misread if it were not quoted."""
    folder = tmp_path / "it's 100%a $(true) `x`"
    folder.mkdir()
    return folder


def test_same_rows_as_one_run(cluster, analyze, shared, work):
    (work / "-my ecg").mkdir()
    for record in sorted((shared / "data/physionet/training/cpsc_2018/g1").iterdir())[:12]:
        shutil.copy(record, work / "-my ecg")
    (work / "-my ecg" / "bad; file.wav").write_bytes(b"RIFF")
    flags = ["--diagrams", "--min-persistence", 0.5, "--window", "5s", "--channels", "I,V1"]
    options = {"cwd": work, "env": cluster.env}

    submit = ["slurm", "--tasks", 3, "--sbatch=--comment=it's mine", "--"]
    analyze(*submit, "--out", "cluster", *flags, "--", "-my ecg", **options)
    analyze("--out", "one", *flags, "--", "-my ecg", code=1, **options)
    cluster.drain()

    expected = rows(work / "one")
    assert len(expected) == 5
    assert len(expected["series.parquet"]) == 12
    assert [row["record"] for row in expected["skipped.parquet"]] == ["-my ecg/bad; file.wav"]
    assert rows(work / "cluster") == expected
    assert (work / "cluster/report.html").exists()
    logs = {path.name for path in (work / "cluster/logs").iterdir()}
    assert logs == {"shard-0.log", "shard-1.log", "shard-2.log", "merge.log"}
    assert cluster.ask("scontrol", "show", "job").count("Comment=it's mine") == 4


def test_printed_script_with_more_tasks_than_records(cluster, analyze, work):
    work /= "back\\slash"
    work.mkdir()
    run = ["--dataset", "demo", "--limit", 2, "--no-report"]
    options = {"cwd": work, "env": cluster.env}
    script = analyze("slurm", "--tasks", 3, "--print", "--", *run, **options).stdout
    assert not list(work.iterdir())
    assert not cluster.ask("squeue", "--noheader")

    subprocess.run(["sh"], input=script, text=True, env=cluster.env, check=True)
    analyze(*run, "--out", "one", **options)
    cluster.drain()
    assert len(rows(work / "one")["series.parquet"]) == 3
    assert rows(work / "results/demo") == rows(work / "one")
    assert (work / "results/demo/logs/shard-2.log").exists()
    assert not (work / "results/demo/report.html").exists()
