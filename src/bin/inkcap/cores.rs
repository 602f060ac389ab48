//! Whether PoCL should keep each of its threads on a core of its own. Left alone, Linux often wakes
//! them on the same core, and a short kernel is over before they are moved apart.

/// PoCL's setting.
pub const PIN: &str = "POCL_AFFINITY";

/// PoCL pins its nth thread to the nth core, and aborts if it cannot. So every core has to be ours,
/// and the user must not have chosen anything about the threads.
pub fn may_pin() -> bool {
    let user_chose = std::env::vars_os().any(|(name, _)| name.to_str().is_some_and(sets_threads));
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let online = std::fs::read_to_string("/sys/devices/system/cpu/online").unwrap_or_default();
    !user_chose && has_every_core(&status, &online)
}

fn sets_threads(variable: &str) -> bool {
    variable == PIN || (variable.starts_with("POCL_") && variable.contains("_COUNT"))
}

fn has_every_core(status: &str, online: &str) -> bool {
    let allowed = status
        .lines()
        .find_map(|line| line.strip_prefix("Cpus_allowed_list:"));
    let Some(allowed) = allowed.map(str::trim) else {
        return false;
    };
    allowed == online.trim() && allowed.starts_with("0-") && !allowed.contains(',')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_are_pinned_only_where_the_cores_are_numbered_from_zero_and_all_allowed() {
        let pins = |allowed, online| {
            let status = format!("Name:\tinkcap\nCpus_allowed_list:\t{allowed}\n");
            has_every_core(&status, online)
        };
        assert!(pins("0-7", "0-7\n"));
        assert!(!pins("0-3", "0-7\n"));
        assert!(!pins("4-7", "4-7\n"));
        assert!(!pins("0-1,3", "0-1,3\n"));
        assert!(!pins("0-7", ""));
        assert!(!has_every_core("", ""));
    }
}
