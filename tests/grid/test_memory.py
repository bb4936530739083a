import pytest

from nbflow.grid import memory

GB = 10**9
MACHINE = {"proc/meminfo": "MemTotal: 9000000 kB\nMemAvailable: 7000000 kB\nSwapFree: 1000000 kB"}
SYSTEMS = {
    "machine": ({}, 8_192_000_000),
    "no limit": ({"proc/self/cgroup": "0::/", "sys/fs/cgroup/memory.max": "max\n"}, 8_192_000_000),
    "a parent's limit, with cache to drop": (
        {
            "proc/self/cgroup": "0::/jobs/7\n",
            "sys/fs/cgroup/jobs/7/memory.max": "max\n",
            "sys/fs/cgroup/jobs/memory.max": f"{4 * GB}\n",
            "sys/fs/cgroup/jobs/memory.current": f"{3 * GB}\n",
            "sys/fs/cgroup/jobs/memory.stat": f"anon {2 * GB}\ninactive_file {GB}\n",
        },
        2 * GB,
    ),
    "version 1, in a container": (
        {
            "proc/self/cgroup": "5:cpu,cpuacct:/box/a\n4:memory:/box/a\n",
            "sys/fs/cgroup/memory/memory.limit_in_bytes": f"{4 * GB}\n",
            "sys/fs/cgroup/memory/memory.usage_in_bytes": f"{GB}\n",
        },
        3 * GB,
    ),
    "ulimit": (
        {
            "proc/self/limits": f"Max address space    {3 * GB}    unlimited    bytes\n",
            "proc/self/status": "Name:\tpython\nVmSize:\t 1000000 kB\n",
        },
        1_976_000_000,
    ),
}


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_tightest_limit_counts(system, tmp_path, monkeypatch):
    files, left = SYSTEMS[system]
    for name, text in (MACHINE | files).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "_ROOT", tmp_path)
    assert memory.memory_at_hand() == left
    memory.check_memory((10_000, 10_000), 19)
    with pytest.raises(MemoryError, match=r"10,000 x 10,000 cells needs about 9\.0 GB.*; crop it"):
        memory.check_memory((10_000, 10_000), 90, "crop it")
