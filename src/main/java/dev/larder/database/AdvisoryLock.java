package dev.larder.database;

/** Locks that hold across all nodes until the current transaction ends. */
public enum AdvisoryLock {
  /** Taken last, so that positions in the change log are given out in commit order. */
  CHANGE_LOG(1),
  /** Exclusive to change claims; shared by every change to a package. */
  CLAIMS(2),
  /** Around changes to who is an admin, so that there always is one. */
  ADMINS(3),
  SIGNING_KEYS(4);

  /** Keeps Larder's locks apart from those of other programs on the same database. */
  private static final int SPACE = 0x4c617264;

  private final int key;

  AdvisoryLock(int key) {
    this.key = key;
  }

  public void take(Sql sql) {
    sql.execute("select pg_advisory_xact_lock(?, ?)", SPACE, key);
  }

  public void share(Sql sql) {
    sql.execute("select pg_advisory_xact_lock_shared(?, ?)", SPACE, key);
  }
}
