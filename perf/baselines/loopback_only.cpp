// QuickFIX 1.15 always listens on every address and has no setting for it. Linked into a program,
// this takes the place of the C library's bind(), and narrows "every address" to loopback.
#include <netinet/in.h>
#include <sys/syscall.h>
#include <unistd.h>

extern "C" int bind(int socket, const sockaddr* address, socklen_t length) noexcept {
    sockaddr_in narrowed;
    if (address->sa_family == AF_INET) {
        narrowed = *reinterpret_cast<const sockaddr_in*>(address);
        if (narrowed.sin_addr.s_addr == htonl(INADDR_ANY))
            narrowed.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
        address = reinterpret_cast<const sockaddr*>(&narrowed);
    }
    return syscall(SYS_bind, socket, address, length);
}
