//! What each command does, apart from its flags and its printing. Running a campaign is in `campaign`.

pub mod check;
pub mod compare;
pub mod init;
pub mod merge;
pub mod mutate;
pub mod refine;
