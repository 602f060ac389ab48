//! Whether PoCL should keep each of its threads on a core of its own. Left alone, Linux often wakes them on the same
//! core, and a short kernel is over before they are moved apart.

/// PoCL's setting.
pub const PIN: &str = "POCL_AFFINITY";

/// PoCL pins its nth thread to the nth core, and aborts if it cannot. So every core has to be ours, and the user must
/// not have chosen anything about the threads.
pub fn may_pin() -> bool {
    let read = |path| std::fs::read_to_string(path).unwrap_or_default();
    let is_chosen =
        |name: &str| name == PIN || (name.starts_with("POCL_") && name.contains("_COUNT"));
    let status = read("/proc/self/status");
    !std::env::vars_os().any(|(name, _)| name.to_str().is_some_and(is_chosen))
        && has_every_core(&status, &read("/sys/devices/system/cpu/online"))
}

fn has_every_core(status: &str, cores: &str) -> bool {
    let allowed = status
        .lines()
        .find_map(|line| line.strip_prefix("Cpus_allowed_list:"))
        .map(str::trim);
    allowed
        .is_some_and(|list| list == cores.trim() && list.starts_with("0-") && !list.contains(','))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_are_pinned_only_where_the_cores_are_numbered_from_zero_and_all_allowed() {
        let with = |allowed, cores| {
            has_every_core(
                &format!("Name:\tinkcap\nCpus_allowed_list:\t{allowed}\n"),
                cores,
            )
        };
        assert!(with("0-7", "0-7\n"));
        assert!(
            !with("0-3", "0-7\n")
                && !with("4-7", "4-7\n")
                && !with("0-1,3", "0-1,3\n")
                && !with("0-7", "")
        );
        assert!(!has_every_core("", ""));
    }
}
