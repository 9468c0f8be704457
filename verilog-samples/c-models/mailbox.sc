// Two behaviors pass numbers through a channel that holds one at a time.
//
//   rtlprove check mailbox.sc
//   rtlprove check mailbox.sc -D SILENT     (a deadlock: nobody tells the sender that there is room again)
typedef unsigned bit[7:0] number;

interface Link {
  void send(number value);
  number receive(void);
};

channel Mailbox implements Link {
  number content;
  bool is_full;
  event filled, emptied;

  void send(number value) {
    while (is_full) wait emptied;
    content = value;
    is_full = true;
    notify filled;
  }

  number receive(void) {
    while (!is_full) wait filled;
    is_full = false;
#ifndef SILENT
    notify emptied;
#endif
    return content;
  }
};

behavior Sender(Link link) {
  void main(void) {
    for (unsigned bit[3:0] next = 0;; next++) {
      unsigned bit[3:0] check = ~next;
      link.send(next @ check);
    }
  }
};

behavior Receiver(Link link) {
  void main(void) {
    while (true) {
      number value = link.receive();
      intact: assert((value[7:4] ^ value[3:0]) == 1111ub);
    }
  }
};

behavior Main {
  Mailbox mailbox;
  Sender sender(mailbox);
  Receiver receiver(mailbox);

  int main(void) {
    par {
      sender.main();
      receiver.main();
    }
    return 0;
  }
};
