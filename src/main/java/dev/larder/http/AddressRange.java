package dev.larder.http;

import dev.larder.problem.Problem;
import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/** A CIDR range, or a single address. Only literals are read: no name is ever looked up. */
public final class AddressRange {
  private final String text;
  private final IpSubnetFilterRule rule;
  private final int bits;
  private final int width;

  private AddressRange(String text, InetAddress network, int bits) {
    this.text = text;
    this.rule = new IpSubnetFilterRule(network, bits, IpFilterRuleType.ACCEPT);
    this.bits = bits;
    this.width = network.getAddress().length;
  }

  public static AddressRange parse(String text) {
    String[] parts = text.strip().split("/", 2);
    InetAddress network = NetUtil.createInetAddressFromIpAddressString(parts[0]);
    if (network != null && (parts.length == 1 || parts[1].matches("\\d{1,3}"))) {
      int most = network.getAddress().length * Byte.SIZE;
      int bits = parts.length == 1 ? most : Integer.parseInt(parts[1]);
      if (bits <= most) {
        return new AddressRange(text.strip(), network, bits);
      }
    }
    throw Problem.invalid(Problem.quote(text) + " is not an address range such as 192.0.2.0/24.");
  }

  public boolean contains(String address) {
    InetAddress parsed = NetUtil.createInetAddressFromIpAddressString(address);
    return parsed != null
        && parsed.getAddress().length == width
        && (bits == 0 || rule.matches(new InetSocketAddress(parsed, 0)));
  }

  public boolean contains(AddressRange other) {
    return bits <= other.bits && contains(other.text.split("/", 2)[0]);
  }

  @Override
  public String toString() {
    return text;
  }
}
