//! What each command does, apart from its flags and its printing. Running a campaign is in `campaign`.

#[cfg(feature = "cli")]
pub mod check;
pub mod compare;
#[cfg(feature = "cli")]
pub mod folder;
#[cfg(feature = "cli")]
pub mod init;
#[cfg(feature = "cli")]
pub mod lone_fmu;
#[cfg(feature = "cli")]
pub mod merge;
pub mod monitor;
#[cfg(feature = "cli")]
pub mod mutate;
#[cfg(feature = "cli")]
pub mod refine;
