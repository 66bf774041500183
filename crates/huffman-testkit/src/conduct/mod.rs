//! How every tool behaves when things go wrong. Each tool's tests run all of it with `conduct!`.

mod everywhere;
#[cfg(target_os = "linux")]
mod linux;
mod tool;

pub use tool::Tool;

/// Makes a test of each check in [`conduct`](mod@crate::conduct) for one [`Tool`].
#[macro_export]
macro_rules! conduct {
    ($module:ident, $tool:expr) => {
        $crate::conduct!($module, $tool, help_version_and_wrong_usage, wrong_paths, closed_pipe,
            input_under_another_guise, second_hard_link, names_with_spaces_and_accents;
            bad_inputs, bad_outputs, full_disk, signals, ignored_signals, output_that_is_an_input,
            links_and_permissions, odd_names, open_descriptors, closed_pipe_with_a_name, access_lists,
            files_that_cannot_be_renamed_over);
    };
    ($module:ident, $tool:expr, $($check:ident),+ $(; $($on_linux:ident),+)?) => {
        mod $module {
            use super::*;
            $(#[test] fn $check() { $tool.$check() })+
            $($(#[cfg(target_os = "linux")] #[test] fn $on_linux() { $tool.$on_linux() })+)?
        }
    };
}
