package dev.larder.testing;

import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.atomic.AtomicLong;

/** The server's clock in tests: the real time, plus however far tests have moved it on. */
public final class TestClock extends Clock {
  public static final TestClock INSTANCE = new TestClock();

  private final AtomicLong aheadMillis = new AtomicLong();

  private TestClock() {}

  /** It never goes back, as all tests share one server. */
  public static void advance(Duration by) {
    INSTANCE.aheadMillis.addAndGet(by.toMillis());
  }

  @Override
  public Instant instant() {
    return Instant.ofEpochMilli(System.currentTimeMillis() + aheadMillis.get());
  }

  @Override
  public ZoneId getZone() {
    return ZoneOffset.UTC;
  }

  @Override
  public Clock withZone(ZoneId zone) {
    throw new UnsupportedOperationException("The server works in UTC");
  }

  @Singleton
  static final class Producer {
    @Produces
    @Singleton
    Clock clock() {
      return INSTANCE;
    }
  }
}
