# Copying into a mapped file. Where the file system cannot back a page, as on a full copy-on-write
# disk, the kernel raises SIGBUS. Here that becomes a result. Only the order loop calls it.

cdef extern from * nogil:
    """
    #include <setjmp.h>
    #include <signal.h>
    #include <stdatomic.h>

    static sigjmp_buf mapped_escape;
    static char *volatile mapped_start, *volatile mapped_end;
    static struct sigaction earlier_bus_action;

    static void on_bus_error(int number, siginfo_t *info, void *context) {
        char *at = info->si_addr;
        if (info->si_code > 0 && mapped_start <= at && at < mapped_end)
            siglongjmp(mapped_escape, 1);
        sigaction(SIGBUS, &earlier_bus_action, NULL);
        raise(number);
    }

    static void catch_bus_errors(void) {
        /* Not blocked in the handler, so that no copy needs a system call to save the mask. */
        struct sigaction ours = {.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO | SA_NODEFER};
        struct sigaction found;
        if (sigaction(SIGBUS, &ours, &found) == 0 && found.sa_sigaction != on_bus_error)
            earlier_bus_action = found;
    }

    /* Page by page, so that a failure leaves a beginning of the bytes, like any torn write. */
    static __attribute__((noinline)) void copy_pages(char *to, const char *from, size_t size) {
        while (size) {
            size_t part = 4096 - (uintptr_t)to % 4096;
            part = part < size ? part : size;
            memcpy(to, from, part);
            to += part, from += part, size -= part;
        }
    }

    static int copy_to_mapped(void *to, const void *from, size_t size) {
        if (sigsetjmp(mapped_escape, 0)) {
            mapped_end = NULL;
            return 0;
        }
        mapped_start = to, mapped_end = (char *)to + size;
        atomic_signal_fence(memory_order_seq_cst);
        copy_pages(to, from, size);
        atomic_signal_fence(memory_order_seq_cst);
        mapped_end = NULL;
        return 1;
    }
    """
    void catch_bus_errors()
    bint copy_to_mapped(void* to, const void* source, size_t size)
