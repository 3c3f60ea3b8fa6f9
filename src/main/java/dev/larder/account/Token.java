package dev.larder.account;

import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.time.Instant;

@Entity
@Table(name = "token")
class Token {
  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  long id;

  long accountId;
  String digest;
  String prefix;
  String label;
  Instant createdAt;
}
