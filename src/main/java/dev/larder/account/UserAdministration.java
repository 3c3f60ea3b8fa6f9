package dev.larder.account;

import dev.larder.database.AdvisoryLock;
import dev.larder.database.Sql;
import dev.larder.database.Transactions;
import dev.larder.problem.Problem;
import jakarta.inject.Singleton;
import java.util.function.Consumer;

/** What admins do to other accounts. There is always one active admin left. */
@Singleton
public final class UserAdministration {
  private final Users users;
  private final AccountRepository accounts;
  private final TokenRepository tokens;
  private final Transactions transactions;
  private final Sql sql;

  UserAdministration(
      Users users,
      AccountRepository accounts,
      TokenRepository tokens,
      Transactions transactions,
      Sql sql) {
    this.users = users;
    this.accounts = accounts;
    this.tokens = tokens;
    this.transactions = transactions;
    this.sql = sql;
  }

  /** A disabled user's password and tokens stop working, and work again if they are enabled. */
  public User setDisabled(Actor admin, String name, boolean disabled) {
    return keepingAnAdmin(
        admin,
        name,
        disabled ? "user.disable" : "user.enable",
        account -> account.disabled = disabled);
  }

  public User setAdmin(Actor admin, String name, boolean isAdmin) {
    return keepingAnAdmin(
        admin, name, isAdmin ? "user.promote" : "user.demote", account -> account.admin = isAdmin);
  }

  /** For a lost or stolen account: a new password, two-factor off, and every token revoked. */
  public User reset(Actor admin, String name, String password) {
    String hash = Passwords.hash(password);
    return users.change(
        admin,
        name,
        "user.reset",
        "",
        account -> {
          account.passwordHash = hash;
          account.switchOffTwoFactor();
          tokens.delete("accountId", account.id);
          sql.update("delete from browser_login where approved_by = ?", account.id);
          sql.update("delete from failed_login where account_name = ?", name);
          return account.toUser();
        });
  }

  private User keepingAnAdmin(Actor admin, String name, String action, Consumer<Account> change) {
    return transactions.call(
        () -> {
          AdvisoryLock.ADMINS.take(sql);
          return users.change(
              admin,
              name,
              action,
              "",
              account -> {
                change.accept(account);
                if (!accounts.hasActiveAdmin()) {
                  throw Problem.conflict(name + " is the only admin; promote another user first.");
                }
                return account.toUser();
              });
        });
  }
}
