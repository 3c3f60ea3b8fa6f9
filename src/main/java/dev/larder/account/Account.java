package dev.larder.account;

import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;

@Entity
@Table(name = "account")
class Account {
  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  long id;

  String name;
  String email;
  String passwordHash;
  boolean admin;
  boolean disabled;
  Instant createdAt;
  Instant updatedAt;

  User toUser() {
    return new User(id, name, email, admin, disabled, createdAt);
  }
}
