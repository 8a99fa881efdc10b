//! The logger of FMI 2, which takes its arguments as `printf` does:
//!
//! ```c
//! void logger(void *environment, const char *instance, int status, const char *category,
//!             const char *format, ...);
//! ```
//!
//! Stable Rust cannot define a variadic function, and a shim in C would make every user install a
//! C compiler. So the entry point is a naked function that does what a C compiler emits for
//! `va_start`, as the ABI's document lays down. It hands the `va_list` to the C library's
//! `vsnprintf`, so any number of arguments of any type is formatted.
//!
//! On a processor that has no entry point here, the variable arguments are never read, and the
//! format is logged as it is.

use std::ffi::{c_char, c_int, c_void};

/// Where the messages go. It is a type and not a value, since not every FMU passes `environment` back.
pub trait LogSink {
    /// # Safety
    /// Both pointers must be null or C strings.
    unsafe fn log(status: c_int, category: *const c_char, message: *const c_char);
}

/// The address of a logger that formats each message and passes it to `S`.
pub fn fmi2_logger<S: LogSink>() -> *const c_void {
    abi::entry::<S> as *const c_void
}

#[cfg(all(
    target_pointer_width = "64",
    any(target_arch = "x86_64", all(target_arch = "aarch64", unix))
))]
mod abi {
    use std::arch::naked_asm;
    use std::ffi::{c_char, c_int, c_void};

    use super::LogSink;

    /// A longer message is cut. The log that a failure shows is only twice this long.
    const LONGEST_MESSAGE: usize = 2048;

    /// In each of these ABIs a `va_list` argument is passed as one pointer.
    type VaList = *mut c_void;

    // Microsoft's headers have it inline, and the one in MinGW's C library is older than C99.
    #[cfg_attr(target_env = "msvc", link(name = "legacy_stdio_definitions"))]
    unsafe extern "C" {
        #[cfg_attr(all(windows, target_env = "gnu"), link_name = "__mingw_vsnprintf")]
        fn vsnprintf(to: *mut c_char, size: usize, format: *const c_char, list: VaList) -> c_int;
    }

    /// The logger with a `va_list` in the place of `...`.
    unsafe extern "C" fn format_and_log<S: LogSink>(
        _environment: *mut c_void,
        _instance: *const c_char,
        status: c_int,
        category: *const c_char,
        format: *const c_char,
        arguments: VaList,
    ) {
        let mut message: [c_char; LONGEST_MESSAGE] = [0; LONGEST_MESSAGE];
        // SAFETY: the FMU passes C strings, and the arguments that its format asks for. The last
        // byte of `message` stays 0.
        unsafe {
            if !format.is_null() {
                vsnprintf(message.as_mut_ptr(), message.len(), format, arguments);
            }
            S::log(status, category, message.as_ptr());
        }
    }

    /// System V AMD64. The frame has the register save area at 0, and the `va_list` at 176.
    #[cfg(all(target_arch = "x86_64", unix))]
    #[unsafe(naked)]
    pub unsafe extern "C" fn entry<S: LogSink>() {
        naked_asm!(
            "push rbp",
            "mov rbp, rsp",
            "sub rsp, 208",
            // The named arguments take five of the six integer registers.
            "mov [rsp + 40], r9",
            "movups [rsp + 48], xmm0",
            "movups [rsp + 64], xmm1",
            "movups [rsp + 80], xmm2",
            "movups [rsp + 96], xmm3",
            "movups [rsp + 112], xmm4",
            "movups [rsp + 128], xmm5",
            "movups [rsp + 144], xmm6",
            "movups [rsp + 160], xmm7",
            "mov dword ptr [rsp + 176], 40", // gp_offset
            "mov dword ptr [rsp + 180], 48", // fp_offset
            "lea rax, [rbp + 16]",
            "mov [rsp + 184], rax", // overflow_arg_area
            "mov [rsp + 192], rsp", // reg_save_area
            "lea r9, [rsp + 176]",
            "call {target}",
            "leave",
            "ret",
            target = sym format_and_log::<S>,
        )
    }

    /// Windows x64 passes the fifth argument and all later ones on the stack, and its `va_list`
    /// points at the next. That takes the register of `environment`, so no frame is needed.
    #[cfg(windows)]
    #[unsafe(naked)]
    pub unsafe extern "C" fn entry<S: LogSink>() {
        unsafe extern "C" fn reordered<S: LogSink>(
            arguments: VaList,
            instance: *const c_char,
            status: c_int,
            category: *const c_char,
            format: *const c_char,
        ) {
            let environment = std::ptr::null_mut();
            // SAFETY: these are the FMU's own arguments.
            unsafe {
                format_and_log::<S>(environment, instance, status, category, format, arguments)
            }
        }
        // The stack has the return address, room for four registers, and `format`.
        naked_asm!("lea rcx, [rsp + 48]", "jmp {target}", target = sym reordered::<S>)
    }

    /// AAPCS64. The frame has the vector registers at 0, the integer ones at 136, and the
    /// `va_list` at 160.
    #[cfg(all(target_arch = "aarch64", not(target_vendor = "apple")))]
    #[unsafe(naked)]
    pub unsafe extern "C" fn entry<S: LogSink>() {
        naked_asm!(
            "hint #34", // `bti c`: an indirect call may land here.
            "stp x29, x30, [sp, #-16]!",
            "mov x29, sp",
            "sub sp, sp, #192",
            "stp q0, q1, [sp]",
            "stp q2, q3, [sp, #32]",
            "stp q4, q5, [sp, #64]",
            "stp q6, q7, [sp, #96]",
            // The named arguments take five of the eight integer registers.
            "str x5, [sp, #136]",
            "stp x6, x7, [sp, #144]",
            "add x9, x29, #16",
            "str x9, [sp, #160]", // __stack
            "add x9, sp, #160",
            "str x9, [sp, #168]", // __gr_top
            "add x9, sp, #128",
            "str x9, [sp, #176]", // __vr_top
            "mov w9, #-24",
            "str w9, [sp, #184]", // __gr_offs
            "mov w9, #-128",
            "str w9, [sp, #188]", // __vr_offs
            "add x5, sp, #160",
            "bl {target}",
            "mov sp, x29",
            "ldp x29, x30, [sp], #16",
            "ret",
            target = sym format_and_log::<S>,
        )
    }

    /// Apple passes all variable arguments on the stack, and its `va_list` points at the first.
    #[cfg(all(target_arch = "aarch64", target_vendor = "apple"))]
    #[unsafe(naked)]
    pub unsafe extern "C" fn entry<S: LogSink>() {
        naked_asm!("mov x5, sp", "b {target}", target = sym format_and_log::<S>)
    }

    #[cfg(test)]
    mod tests {
        use std::cell::RefCell;

        use super::*;
        use crate::os::c_text;

        type Text = *const c_char;
        type Logger = unsafe extern "C" fn(*mut c_void, Text, c_int, Text, Text, ...);

        thread_local!(static LOGGED: RefCell<String> = const { RefCell::new(String::new()) });

        struct Keep;

        impl LogSink for Keep {
            unsafe fn log(status: c_int, category: Text, message: Text) {
                LOGGED.set(unsafe { format!("{status} {} {}", c_text(category), c_text(message)) });
            }
        }

        #[test]
        #[rustfmt::skip]
        fn more_arguments_than_there_are_registers_are_formatted_in_order() {
            let format = c"%s %g %d %g %d %g %d %g %d %g %g %g %g %g %s %g %*d%%";
            unsafe {
                let logger = std::mem::transmute::<*const c_void, Logger>(entry::<Keep> as _);
                logger(
                    std::ptr::null_mut(), c"unit".as_ptr(), 3, c"error".as_ptr(), format.as_ptr(),
                    c"a".as_ptr(), 0.5, 1, 1.5, 2, 2.5, 3, 3.5, -4, 4.5, 5.5, 6.5, 7.5, 8.5,
                    c"b".as_ptr(), 9.5, 3, 7,
                );
            }
            let expected = "3 error a 0.5 1 1.5 2 2.5 3 3.5 -4 4.5 5.5 6.5 7.5 8.5 b 9.5   7%";
            assert_eq!(LOGGED.take(), expected);
        }
    }
}

#[cfg(not(all(
    target_pointer_width = "64",
    any(target_arch = "x86_64", all(target_arch = "aarch64", unix))
)))]
mod abi {
    use std::ffi::{c_char, c_int, c_void};

    pub unsafe extern "C" fn entry<S: super::LogSink>(
        _environment: *mut c_void,
        _instance: *const c_char,
        status: c_int,
        category: *const c_char,
        format: *const c_char,
    ) {
        // SAFETY: the FMU passes C strings.
        unsafe { S::log(status, category, format) }
    }
}
