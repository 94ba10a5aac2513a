"""Starts one command and records its time and memory: `launcher.py RECORD KILL_AFTER INTERRUPT_AFTER COMMAND...`.

A child's peak memory starts at that of its parent, so the parent is this small process and not the harness.
"""

import json
import os
import signal
import sys
import time

SAMPLE_SECONDS = 0.25


def resident_megabytes(pid: int) -> float | None:
    try:
        with open(f"/proc/{pid}/statm") as statm:
            return int(statm.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
    except OSError:
        return None


def main() -> None:
    record, kill_after, interrupt_after, *command = sys.argv[1:]
    signals = sorted([(float(kill_after), signal.SIGKILL), (float(interrupt_after), signal.SIGINT)])
    samples: list[tuple[float, float]] = []
    sent: dict[str, float] = {}
    start = time.perf_counter()
    pid = os.posix_spawnp(command[0], command, os.environ, setsigdef=[signal.SIGINT, signal.SIGPIPE])

    def tick(*_: object) -> None:
        now = time.perf_counter() - start
        if megabytes := resident_megabytes(pid):
            samples.append((now, megabytes))
        while signals and signals[0][0] <= now:
            number = signals.pop(0)[1]
            os.kill(pid, number)
            sent[number.name] = now
        arm(now)

    def arm(now: float) -> None:
        until_signal = signals[0][0] - now if signals else SAMPLE_SECONDS
        signal.setitimer(signal.ITIMER_REAL, max(min(SAMPLE_SECONDS, until_signal), 1e-4))

    signal.signal(signal.SIGALRM, tick)
    arm(0)
    _, status, usage = os.wait4(pid, 0)
    signal.signal(signal.SIGALRM, signal.SIG_IGN)
    measured = {
        "exit_status": os.waitstatus_to_exitcode(status),
        "seconds": time.perf_counter() - start,
        "cpu_seconds": usage.ru_utime + usage.ru_stime,
        "megabytes": usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6,
        "samples": samples,
        "interrupted_at": sent.get("SIGINT"),
        "killed": "SIGKILL" in sent,
    }
    with open(record, "w") as file:
        json.dump(measured, file)


if __name__ == "__main__":
    main()
