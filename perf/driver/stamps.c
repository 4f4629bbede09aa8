#include "stamps.h"

#include <linux/net_tstamp.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

#include "system.h"

void ask_for_stamps(int socket, bool is_wanted) {
    int flags = SOF_TIMESTAMPING_SOFTWARE | SOF_TIMESTAMPING_TX_SOFTWARE |
                SOF_TIMESTAMPING_RX_SOFTWARE | SOF_TIMESTAMPING_OPT_TSONLY;
    if (setsockopt(socket, SOL_SOCKET, SO_TIMESTAMPING, &(int){is_wanted ? flags : 0}, sizeof(int)))
        fail("cannot ask for the kernel's timestamps: %m");
}

static ssize_t receive(int socket, struct iovec into, int flags, int64_t *stamp_ns) {
    _Alignas(struct cmsghdr) char control[256];
    struct msghdr message = {.msg_iov = &into,
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    ssize_t length = recvmsg(socket, &message, flags);
    if (length < 0)
        return length;
    *stamp_ns = 0;
    for (struct cmsghdr *part = CMSG_FIRSTHDR(&message); part; part = CMSG_NXTHDR(&message, part)) {
        if (part->cmsg_level == SOL_SOCKET && part->cmsg_type == SCM_TIMESTAMPING) {
            struct timespec software;
            memcpy(&software, CMSG_DATA(part), sizeof software);
            *stamp_ns = software.tv_sec * SECOND_NS + software.tv_nsec;
        }
    }
    return length;
}

int64_t take_sent_stamp_ns(int socket) {
    int64_t stamp_ns = 0;
    while (receive(socket, (struct iovec){0}, MSG_ERRQUEUE, &stamp_ns) >= 0)
        continue;
    return stamp_ns;
}

ssize_t receive_stamped(int socket, char *bytes, size_t room, int64_t *stamp_ns) {
    return receive(socket, (struct iovec){bytes, room}, 0, stamp_ns);
}
